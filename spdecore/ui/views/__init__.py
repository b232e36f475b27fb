"""What each page draws, one file a page or a part of one."""
