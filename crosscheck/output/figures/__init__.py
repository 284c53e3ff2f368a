"""Everything drawn with Matplotlib, which is imported only when a figure is wanted."""
