@echo off
rem Make the environment and run the quick tests. Arguments go to pytest; --all adds the slow ones.
setlocal
cd /d "%~dp0.."
call scripts\environment.cmd formats test
if errorlevel 1 exit /b 2
rem pytest sends its workers the name of this folder in UTF-8.
set PYTHONIOENCODING=utf-8
.venv\Scripts\python.exe -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal %*
exit /b %errorlevel%
