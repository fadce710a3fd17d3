"""The frame around the work: main window, menus, start page, help and start-up."""
