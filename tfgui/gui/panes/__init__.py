"""The views: each shows one sheet under a bar of controls, and reports the mouse."""
