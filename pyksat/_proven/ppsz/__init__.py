"""PPZ, and PPSZ with its resolution and its derandomization."""
