; NSIS 3. installers.py defines VERSION, APP (the built folder), ICON and OUT.

; Debian's NSIS makes 64-bit installers. The one for Windows makes only 32-bit ones, which serve as well.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
SetCompressor /SOLID lzma

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define CLASSES "Software\Classes"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\tfgui"

Name "tfgui"
OutFile "${OUT}"
RequestExecutionLevel user
ManifestDPIAware true
BrandingText "tfgui ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\tfgui"
InstallDirRegKey HKCU "${LISTED}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_FINISHPAGE_RUN "$INSTDIR\tfgui.exe"
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse reason
  MessageBox MB_OK|MB_ICONSTOP "${reason}" /SD IDOK
  SetErrorLevel 2
  Abort "${reason}"
!macroend

; A program that is running cannot be opened for writing.
!macro WaitUntilClosed program
  ${DoWhile} ${FileExists} "$INSTDIR\${program}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "tfgui is running. Save your work, close it and try again." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Abort "tfgui is running. Nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro Class name title
  WriteRegStr HKCU "${CLASSES}\${name}" "" "${title}"
  WriteRegStr HKCU "${CLASSES}\${name}\DefaultIcon" "" "$INSTDIR\tfgui.exe,0"
  WriteRegStr HKCU "${CLASSES}\${name}\shell\open\command" "" '"$INSTDIR\tfgui.exe" "%1"'
!macroend

!macro ForSeismic command value
  ${command} HKCU "${CLASSES}\.sgy\OpenWithProgids" tfgui.seismic ${value}
  ${command} HKCU "${CLASSES}\.segy\OpenWithProgids" tfgui.seismic ${value}
  ${command} HKCU "${CLASSES}\.zgy\OpenWithProgids" tfgui.seismic ${value}
!macroend

!macro TellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    !insertmacro Refuse "tfgui needs Windows 10 or later."
  ${EndIf}
FunctionEnd

Section "tfgui"
  SectionIn RO
  ${If} ${FileExists} "$INSTDIR\_internal\*.*"
  ${AndIfNot} ${FileExists} "$INSTDIR\tfgui.exe"
    !insertmacro Refuse "$INSTDIR holds another program. Choose another folder."
  ${EndIf}
  !insertmacro WaitUntilClosed tfgui.exe
  !insertmacro WaitUntilClosed tfgui-cli.exe
  RMDir /r "$INSTDIR\_internal" ; libraries of an older version must not mix with the new ones
  SetOutPath "$INSTDIR"
  File /r "${APP}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\tfgui.lnk" "$INSTDIR\tfgui.exe"

  !insertmacro Class tfgui.project "tfgui project"
  WriteRegStr HKCU "${CLASSES}\.tfproj" "" tfgui.project

  WriteRegStr HKCU "${LISTED}" DisplayName tfgui
  WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTED}" DisplayIcon "$INSTDIR\tfgui.exe"
  WriteRegStr HKCU "${LISTED}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTED}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTED}" NoModify 1
  WriteRegDWORD HKCU "${LISTED}" NoRepair 1
  ${GetSize} "$INSTDIR\_internal" /S=0K $0 $1 $2
  WriteRegDWORD HKCU "${LISTED}" EstimatedSize $0
SectionEnd

; These files belong to other programs too, so tfgui joins the list and takes nothing over.
Section "Offer tfgui for SEG-Y and ZGY files"
  !insertmacro Class tfgui.seismic "Seismic data"
  !insertmacro ForSeismic WriteRegStr '""'
SectionEnd

Section /o "A shortcut on the desktop"
  CreateShortcut "$DESKTOP\tfgui.lnk" "$INSTDIR\tfgui.exe"
SectionEnd

Section -Prepare
  !insertmacro TellExplorer
  DetailPrint "Trying the app, and preparing its demo..."
  InitPluginsDir
  ExecWait '"$INSTDIR\tfgui.exe" --screenshot "$PLUGINSDIR\window.png"'
SectionEnd

; Only what was installed goes: the folder may also hold the user's files.
Section Uninstall
  !insertmacro WaitUntilClosed tfgui.exe
  !insertmacro WaitUntilClosed tfgui-cli.exe
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\tfgui.exe"
  Delete "$INSTDIR\tfgui-cli.exe"
  Delete "$INSTDIR\NOTICES.txt"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\tfgui.lnk"
  Delete "$DESKTOP\tfgui.lnk"
  DeleteRegKey HKCU "${CLASSES}\.tfproj"
  DeleteRegKey HKCU "${CLASSES}\tfgui.project"
  DeleteRegKey HKCU "${CLASSES}\tfgui.seismic"
  !insertmacro ForSeismic DeleteRegValue ""
  DeleteRegKey HKCU "${LISTED}"
  !insertmacro TellExplorer
SectionEnd
