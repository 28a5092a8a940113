"""The arithmetic of tables of counts."""
