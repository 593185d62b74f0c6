; The Windows setup program: for one user, with no administrator rights.
; installer/build.py compiles it, and defines VERSION, ICON, APPLICATION (the frozen folder) and SETUP (the file to write).

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
!ifdef TRIAL
  SetCompress off
!else
  SetCompressor /SOLID lzma
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include x64.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\semdesk"

Name "semdesk"
OutFile "${SETUP}"
InstallDir "$LOCALAPPDATA\Programs\semdesk"
BrandingText "semdesk ${VERSION}"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs semdesk ${VERSION} for you alone, and needs no administrator rights.$\n$\n\
  It replaces an earlier version, and leaves your workspaces and settings as they are."
!define MUI_FINISHPAGE_RUN "$INSTDIR\semdesk-window.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the semdesk program. Your workspaces and settings stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows lets nobody write to a program while it runs.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Close semdesk, then retry." /SD IDCANCEL IDCANCEL`
      Abort "semdesk is still open, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

; Only our own files go, by name: a workspace saved beside them stays.
!macro RemoveProgram
  !insertmacro WaitUntilClosed semdesk-window.exe
  !insertmacro WaitUntilClosed semdesk.exe
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\semdesk.exe"
  Delete "$INSTDIR\semdesk-window.exe"
  Delete "$INSTDIR\semdesk-prompt.cmd"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
    MessageBox MB_ICONSTOP "semdesk needs 64-bit Windows." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${APPLICATION}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  ; A prompt that finds semdesk, so that the user's PATH need not change.
  FileOpen $0 "$INSTDIR\semdesk-prompt.cmd" w
  FileWrite $0 '@set "PATH=%~dp0;%PATH%"$\r$\n@cmd /k semdesk --help$\r$\n'
  FileClose $0

  ; The shortcuts start in this folder.
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\semdesk.lnk" "$INSTDIR\semdesk-window.exe"
  CreateShortcut "$SMPROGRAMS\semdesk command prompt.lnk" "$INSTDIR\semdesk-prompt.cmd"

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "semdesk"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\semdesk-window.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$SMPROGRAMS\semdesk.lnk"
  Delete "$SMPROGRAMS\semdesk command prompt.lnk"
  Delete "$INSTDIR\uninstall.exe"
  ; Without /r, this removes the folder only if it is empty.
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
