"""Small widgets, colours and labels that the rest share."""
