"""What each object, report and answer shows."""
