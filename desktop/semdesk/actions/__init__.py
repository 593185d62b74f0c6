"""One use case a module, shared by the library, the command line and the window."""
