@echo off
rem Called by the other scripts, from the top of the checkout: makes .venv and looks for gfortran.
rem The argument names the optional dependencies to install, such as [test].
setlocal
.venv\Scripts\python.exe -m pip --version >nul 2>&1
if not errorlevel 1 goto install

set "python=python"
%python% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1
if errorlevel 1 set "python=py -3"
%python% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1
if errorlevel 1 (
    echo error: Python 3.11 or later is needed 1>&2
    exit /b 2
)
echo Making .venv 1>&2
%python% -m venv --clear .venv
if errorlevel 1 exit /b 2

:install
set "stamp=.venv\installed%~1"
.venv\Scripts\python.exe -c "import filecmp, sys; sys.exit(not filecmp.cmp(*sys.argv[1:], False))" pyproject.toml "%stamp%" >nul 2>&1
if not errorlevel 1 goto compiler
echo Installing coale-trussell and what it needs into .venv 1>&2
.venv\Scripts\python.exe -m pip install --quiet --disable-pip-version-check -e ".%~1"
if errorlevel 1 exit /b 2
copy /y pyproject.toml "%stamp%" >nul

:compiler
gfortran --version >nul 2>&1
if errorlevel 1 echo Going on with the recorded figures. For gfortran, put MinGW-w64 or Rtools on the PATH. 1>&2
exit /b 0
