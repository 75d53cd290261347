"""Reading and writing files: text encodings, tables, atomic writes, versioned JSON."""
