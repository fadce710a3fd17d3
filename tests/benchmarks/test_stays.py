from benchmarks import stays
from tests.files.lists import text_file
from tests.terminal.test_stay_fit import history_file


def test_the_fit_is_measured_against_no_fit(tmp_path, capsys):
    quay = text_file(tmp_path / "quay.csv", [["Setting", "Value"], ["Quay length (m)", 1200]])
    fit, test = history_file(tmp_path / "fit.csv"), history_file(tmp_path / "test.csv", 16)
    stays.main([str(quay), "--fit", str(fit), "--test", str(test), "--iterations", "1"])
    without, fitted = (line.split("|") for line in capsys.readouterr().out.splitlines()[2:])
    assert int(fitted[2]) == 16
    assert float(fitted[3]) < 1.6 < float(without[3])
