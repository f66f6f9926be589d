@echo off
rem Called by the other scripts, from the top of the checkout: makes .venv and looks for gfortran.
rem The arguments name the optional dependencies to install, such as formats test.
setlocal
set "is_recent=import sys; sys.exit(sys.version_info < (3, 6))"
set "python=python"
%python% -c "%is_recent%" >nul 2>&1
if not errorlevel 1 goto install
set "python=py -3"
%python% -c "%is_recent%" >nul 2>&1
if not errorlevel 1 goto install
set "python=.venv\Scripts\python.exe"
%python% -c "%is_recent%" >nul 2>&1
if not errorlevel 1 goto install
echo error: no recent Python was found. Get Python 3.13 from https://www.python.org/downloads/ and run this again. 1>&2
exit /b 2

:install
%python% scripts\install.py %*
if errorlevel 1 exit /b 2
if defined FC exit /b 0
.venv\Scripts\python.exe -m coale_trussell.harness.fortran.compiler
if errorlevel 3 echo gfortran is missing. Going on with the recorded figures. To get it, put MinGW-w64 or Rtools on the PATH. 1>&2
exit /b 0
