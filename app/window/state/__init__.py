"""What the window holds: the document, the view's settings and the running job."""
