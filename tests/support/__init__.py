"""What the script tests share."""
