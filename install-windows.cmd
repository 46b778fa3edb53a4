@echo off
rem Double-click to install or upgrade recruitxl. This only finds a Python to run the installer.
setlocal DisableDelayedExpansion
title Install recruitxl
set "installer=%~dp0scripts\windows\install.py"
if not exist "%installer%" goto not_extracted

set "python="
call :try py -3
call :try python
for /l %%V in (11,1,30) do call :try "%LOCALAPPDATA%\Programs\Python\Python3%%V\python.exe"
for /l %%V in (11,1,30) do call :try "%ProgramFiles%\Python3%%V\python.exe"
if not defined python goto no_python

%python% "%installer%"
if errorlevel 1 goto failed
pause
exit /b 0

:try
if defined python exit /b 0
%* "%installer%" --suitable <nul >nul 2>nul
if "%errorlevel%"=="0" set python=%*
exit /b 0

:not_extracted
echo This file needs the rest of its folder. If that is a ZIP file, right-click it, choose
echo Extract All, and double-click install-windows.cmd in the new folder.
goto failed

:no_python
echo recruitxl needs Python 3.11 or later, 64-bit, and none was found.
echo The Microsoft Store's Python will not do, as Excel cannot see what it installs.
echo.
echo 1. Go to https://www.python.org/downloads/windows/
echo 2. Under Stable Releases, download "Windows installer (64-bit)", on an ARM computer too.
echo 3. Run it. Untick "Use admin privileges" if you are no administrator. Click Install Now.
echo 4. Double-click install-windows.cmd again.
echo.
echo If you may install nothing, open workbooks\monitoring.xlsx, which needs only Excel.

:failed
echo.
echo The installation did not finish.
pause
exit /b 1
