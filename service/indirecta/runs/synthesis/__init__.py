"""Methods that read stored estimates rather than counts. They run last, when every batch of areas is in."""
