"""What the menus and toolbars do."""
