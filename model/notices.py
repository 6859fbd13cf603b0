"""Warnings: what the engineer should know about a run, and that decides no verdict."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    text: str
    at: tuple[float, ...] = ()  # plan position, where it has one


def listed(names: list[str], most: int = 6) -> str:
    """Names for a sentence, cut short when there are many."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
