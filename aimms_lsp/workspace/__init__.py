"""Files, their settings and their analysis: what the command line and the server share."""
