"""Who pays or is paid how much? Capacity credit comparisons."""
