"""The proven bounds, as functions of their parameters. `docs/guarantees.md` derives them."""
