"""Filing packages: issued once, and checked or taken up on any installation."""
