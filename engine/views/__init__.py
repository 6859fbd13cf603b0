"""What reads a run's results: summaries, tables, contours and calculations."""
