"""The local web page: a thin layer over the same run and store. It computes nothing of its own."""
