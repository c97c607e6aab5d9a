"""Text that was saved or opened in the wrong encoding."""
