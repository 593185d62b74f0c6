"""The engine: lays figures out as columns, and works the declared rules on them."""
