"""Files of named arrays. Each format is decoded by its own library, which is loaded only when such a file comes."""
