; Inno Setup 6.3 or later. build.py gives Version, App (the built folder) and Icon.

[Setup]
AppId=tfgui
AppName=tfgui
AppVersion={#Version}
DefaultDirName={autopf}\tfgui
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
DisableProgramGroupPage=yes
SetupIconFile={#Icon}
UninstallDisplayIcon={app}\tfgui.exe
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: segy; Description: "Open SEG-Y files (.sgy, .segy) with tfgui"
Name: desktopicon; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; Libraries of an older version must not mix with the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#App}\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\tfgui"; Filename: "{app}\tfgui.exe"
Name: "{autodesktop}\tfgui"; Filename: "{app}\tfgui.exe"; Tasks: desktopicon

[Registry]
Root: HKA; Subkey: "Software\Classes\tfgui.project"; ValueType: string; ValueData: "tfgui project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\tfgui.project\DefaultIcon"; ValueType: string; ValueData: "{app}\tfgui.exe,0"
Root: HKA; Subkey: "Software\Classes\tfgui.project\shell\open\command"; ValueType: string; ValueData: """{app}\tfgui.exe"" ""%1"""
Root: HKA; Subkey: "Software\Classes\.tfproj"; ValueType: string; ValueData: "tfgui.project"; Flags: uninsdeletekey

; SEG-Y belongs to other programs too, so tfgui joins the list and takes nothing over.
Root: HKA; Subkey: "Software\Classes\tfgui.segy"; ValueType: string; ValueData: "SEG-Y seismic data"; Flags: uninsdeletekey; Tasks: segy
Root: HKA; Subkey: "Software\Classes\tfgui.segy\DefaultIcon"; ValueType: string; ValueData: "{app}\tfgui.exe,0"; Tasks: segy
Root: HKA; Subkey: "Software\Classes\tfgui.segy\shell\open\command"; ValueType: string; ValueData: """{app}\tfgui.exe"" ""%1"""; Tasks: segy
Root: HKA; Subkey: "Software\Classes\.sgy\OpenWithProgids"; ValueType: string; ValueName: "tfgui.segy"; ValueData: ""; Flags: uninsdeletevalue; Tasks: segy
Root: HKA; Subkey: "Software\Classes\.segy\OpenWithProgids"; ValueType: string; ValueName: "tfgui.segy"; ValueData: ""; Flags: uninsdeletevalue; Tasks: segy

[Run]
Filename: "{app}\tfgui.exe"; Parameters: "--screenshot ""{tmp}\window.png"""; StatusMsg: "Preparing the transforms for this computer..."; Check: not IsAdminInstallMode
Filename: "{app}\tfgui.exe"; Description: "{cm:LaunchProgram,tfgui}"; Flags: nowait postinstall skipifsilent
