# Installs, runs, upgrades and uninstalls the installer in dist, for the user who runs this.
$ErrorActionPreference = 'Stop'
$setup = (Get-Item dist\baqcasp-*-setup.exe).FullName
$folder = "$env:LOCALAPPDATA\Programs\BAQCASP"
$shortcut = "$env:APPDATA\Microsoft\Windows\Start Menu\Programs\BAQCASP Desktop.lnk"

function Expect($holds, $what) { if (-not $holds) { throw "Expected: $what" } }
function Run($program, $arguments, $status = 0) {
    $ended = Start-Process $program $arguments -Wait -PassThru
    Expect ($ended.ExitCode -eq $status) "$program $arguments to end with $status"
}
function Files { (Get-ChildItem $folder -Recurse -File).Count }

Run $setup '/S'
Expect (Test-Path $shortcut) 'a Start menu entry'
Expect (Test-Path 'HKCU:\Software\Classes\.baqcasp') 'the file type'

$env:PATH = "$env:SystemRoot\System32"
Set-Location $env:TEMP
Run "$folder\baqcasp-window.exe" '--self-test'
Set-Location $env:USERPROFILE
$report = & "$folder\baqcasp.exe" --self-test
$report
Expect ($LASTEXITCODE -eq 0) 'the self-test to pass'
Expect ($report -match 'came with the program') 'the shipped kernel to be used'
Expect (-not (Test-Path "$env:LOCALAPPDATA\baqcasp\Cache")) 'nothing to be compiled'

$installed = Files
foreach ($name in 'baqcasp.exe', 'baqcasp-window.exe') {
    $window = Start-Process "$folder\$name" -PassThru
    Start-Sleep 10
    Expect (-not $window.HasExited) 'the window to stay open'
    Run $setup '/S' 2
    # With _?= the uninstaller runs where it is, and so has a status to give.
    Run "$folder\uninstall.exe" "/S _?=$folder" 2
    Expect ((Files) -eq $installed) "a refusal to remove nothing while $name runs"
    Stop-Process $window
    $window.WaitForExit()
}

Set-Content "$folder\mine.baqcasp" 'a plan saved beside the program'
Run $setup '/S'
Run "$folder\baqcasp.exe" '--version'
Run "$folder\uninstall.exe" '/S'
Expect (-not (Test-Path "$folder\_internal")) 'the program to be gone'
Expect (-not (Test-Path $shortcut)) 'the Start menu entry to be gone'
Expect (Test-Path "$folder\mine.baqcasp") "people's files to stay"
