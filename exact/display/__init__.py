"""How things look in a notebook. Each module loads only when something is displayed."""
