"""What every search for a front shares."""
