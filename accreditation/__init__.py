"""How much capacity does a resource provide? Systems, adequacy and ELCC."""
