"""Reading and writing fields."""
