"""What people type, into exact numbers."""
