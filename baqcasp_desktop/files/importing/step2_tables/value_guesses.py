from baqcasp_desktop.files.importing.step2_tables.found_table import mostly

__all__ = ["mostly"]
