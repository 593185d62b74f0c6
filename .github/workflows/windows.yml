name: Windows

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: windows-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install LibreOffice, which recalculates the exported workbooks
        run: |
          choco install libreoffice-still --yes --no-progress
          Add-Content $env:GITHUB_PATH "$env:ProgramFiles\LibreOffice\program"
      - name: Test
        env:
          # Without a display, Qt does not look for the system's fonts.
          QT_QPA_FONTDIR: C:\Windows\Fonts
        run: python installer/start.py test

  build:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - run: python installer/build.py
      - name: Install, and try the installed program
        run: |
          Start-Process -Wait (Get-Item dist\semdesk-*-setup.exe).FullName /S
          python installer/try_frozen.py "$env:LOCALAPPDATA\Programs\semdesk"
      - name: Uninstall, leaving the user's files
        run: |
          $program = "$env:LOCALAPPDATA\Programs\semdesk"
          & "$program\semdesk.exe" demo "$program\mine"
          Start-Process -Wait "$program\uninstall.exe" /S
          if (Test-Path "$program\semdesk.exe") { throw "The program is still there." }
          if (-not (Test-Path "$program\mine\own\standing.csv")) { throw "The user's files are gone." }
      - uses: actions/upload-artifact@v4
        with:
          name: semdesk-setup
          path: dist/semdesk-*-setup.exe
          if-no-files-found: error
