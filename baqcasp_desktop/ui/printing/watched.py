from baqcasp_desktop.ui.printing.progress_runner import ProgressRunner

WatchedRunner = ProgressRunner
