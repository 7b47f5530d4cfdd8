"""Labels, number formats and charts, for bulletins, the web and the command alike."""
