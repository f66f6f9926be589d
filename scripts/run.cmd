@echo off
rem Make the environment, regenerate tables\ and verify it. Arguments go to verify.
setlocal
pushd "%~dp0.."
set "top=%CD%"
call scripts\environment.cmd formats
if errorlevel 1 exit /b 2
popd
"%top%\.venv\Scripts\coale-trussell.exe" tables --out "%top%\tables"
if errorlevel 1 exit /b %errorlevel%
"%top%\.venv\Scripts\coale-trussell.exe" verify %*
exit /b %errorlevel%
