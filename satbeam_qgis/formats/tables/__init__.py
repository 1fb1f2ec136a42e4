"""Tables in text files, workbooks and layers."""
