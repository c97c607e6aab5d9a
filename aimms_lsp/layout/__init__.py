"""The formatter and the fixes, and the proof that they kept the meaning."""
