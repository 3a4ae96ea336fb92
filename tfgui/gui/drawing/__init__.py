"""Drawing a sheet of pictures with pyqtgraph, on screen or for export."""
