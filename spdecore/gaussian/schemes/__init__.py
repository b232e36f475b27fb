"""One scheme a file. Each turns a domain and a start into a `Law`."""
