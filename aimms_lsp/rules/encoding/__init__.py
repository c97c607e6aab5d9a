"""These rules are about text that was saved or opened in the wrong encoding."""
