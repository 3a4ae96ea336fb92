"""Every level of a layer stack as a small blend, and the levels on which something stands out.

`contents` holds the result and loads no kernels, so that the window can import it as it starts.
"""
