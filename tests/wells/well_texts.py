"""Small well files of every layout, each with the values that it plainly holds."""

import numpy as np

FOOT = 0.3048
# A hole that is vertical to 1000 m and then builds to 30° at 2000 m, on one arc.
RADIUS = 1000 / np.radians(30)
AWAY, DOWN = RADIUS * (1 - np.cos(np.radians(30))), 1000 + RADIUS / 2


def las(curves, rows, parameters="", well="WELL. K-4 :"):
    """A LAS 2.0 file, from lines that are set apart by bars."""
    head = f"~V|VERS. 2.0 :|WRAP. NO :|~W|{well}|NULL. -999.25 :|~P|{parameters}"
    return f"{head}|~C|{curves}|~A|{rows}|".replace("|", "\n")


def las3(*sections):
    head = "~Version\nVERS. 3.0 :\nDLM. COMMA :\n~Well\nWELL. K-4 :\nX.M 451000 :\nY.M 6210000 :\n"
    return head + "\n".join(sections).replace("/", "\n") + "\n"


INCLINOMETRY = (
    "~Inclinometry_Definition/MD.M :/AZIM.DEG :/DEVI.DEG :/"
    "~Inclinometry_Data | Inclinometry_Definition/0,90,0/1000,90,0/2000,90,30"
)

# Each ends AWAY east of its head, and DOWN below it.
SURVEYS = {
    "radians": "MD (m),Inc (rad),Azi (rad)\n0,0,0\n1000,0,1.570796\n2000,0.523599,1.570796\n",
    "radians by the TVD": "MD (m),Inc,Azi,TVD\n0,0,0,0\n1000,0,1.570796,1000\n"
    "2000,0.523599,1.570796,1954.93\n",
    "gons": "MD [m];Inc [gon];Azi [gon]\n0;0;0\n1000;0;100\n2000;33,3333;100\n",
    "centimetres": "MD (cm),Inc,Azi\n0,0,0\n100000,0,90\n200000,30,90\n",
    "dips": "HOLEID,DEPTH (m),AZIMUTH,DIP\nD1,0,90,-90\nD1,1000,90,-90\nD1,2000,90,-60\n",
    "direction": "SITE_ID,DEPTH (m),DIRECTION,INCLINATION\nK,0,90,0\nK,1000,90,0\nK,2000,90,30\n",
    "bearings": "MD (m) Inc Bearing\n0 0 N0E\n1000 0 S90E\n2000 30 N90E\n",
    "two azimuths": "MD (m),Inc,Azi Mag,Azi Grid\n0,0,0,0\n1000,0,80,90\n2000,30,80,90\n",
    "declination": "Azimuth reference: magnetic\nDeclination: 10 W\nGrid convergence: 0\n"
    "MD (m),Inc,Azi\n0,0,0\n1000,0,100\n2000,30,100\n",
    "offsets in feet": "MD (m),TVD (m),N/S (ft),E/W (ft)\n0,0,0,0\n1000,1000,0.0 N,0.0 E\n"
    "2000,1954.93,0.0 N,839.48 E\n",
    "true north beside X and Y": "North Reference: True\nMD (m),Inc,Azi,X,Y\n0,0,0,451000,6210000\n"
    "1000,0,93,451000,6210000\n2000,30,93,451255.87,6210000\n",
    "letters in their own columns": "MD (m),TVD,NS,Dir,EW,Side\n0,0,0,N,0,E\n1000,1000,0,S,0,W\n"
    "1500,1494.31,9,S,65,W\n2000,1954.93,0,N,255.87,E\n",
    "remarks between stations": "MD (m),Inc,Azi\n0,0,0\n1000,0,90\nKOP - Start Build 3.00,,\n2000,30,90\n",
    "map East and North": "MD TVD East North\n0 0 451000 6210000\n1000 1000 451000 6210000\n"
    "2000 1954.93 451255.87 6210000\n",
    "headings in three lines": "  Measured                        Vertical\n"
    "   Depth    Inclination  Azimuth   Depth\n"
    "    (m)        (°)        (°)       (m)\n      0.00     0.00       0.00       0.00\n"
    "  1,000.00     0.00      90.00   1,000.00\n  2,000.00    30.00      90.00   1,954.93\n",
    "under a table of its head": "Well,Easting,Northing\nK-4,451000,6210000\n\nMD (m),Inc,Azi\n0,0,0\n"
    "1000,0,90\n2000,30,90\n",
    "LAS 3 with no logs": las3(INCLINOMETRY),
    "a pad's azimuth first": las(
        "DEPT.M :|DEVI.DEG :|AZIM.DEG : Azimuth of pad 1|HAZI.DEG : Hole azimuth",
        "0 0 5 90|1000 0 5 90|2000 30 5 90",
    ),
}

# In each, K-5 has Chalk at 950 m and Sand 2 at 1620 m.
TOPS = {
    "titles": "Well: K-4\nFormation\tMD (m)\nChalk\t900\n\nWell: K-5\nFormation\tMD (m)\nChalk\t950\n"
    "Sand 2\t1620\n",
    "titles under one heading": "Depths in metres\nName,MD\nWell: K-4\nChalk,900\nWell: K-5\nChalk,950\n"
    "Sand 2,1620\n",
    "names that end in numbers": "Well,Top,MD (m)\nK-4,Sand 1,900\nK-4,Sand 2,910\nK-4,Sand 3,920\n"
    "K-5,Chalk,950\nK-5,Sand 2,1620\n",
    "a column of units": "Well,Pick,Depth,Unit\nK-4,Chalk,900,m\n"
    "K-5,Chalk,3116.79790026,ft\nK-5,Sand 2,1620,m\n",
    "a column of datums": "KB: 20 m\nWell,Pick,Depth,Type\nK-5,Chalk,930,TVDSS\nK-5,Sand 2,1620,MD\n",
    "names between spaces": "Well Surface MD\nK 4 Chalk 900\nK-5 Chalk 950\nK-5 Sand 2 1620\n",
    "a blank corner": ",K-4,K-5\nChalk,900,950\nSand 2,1500,1620\n",
    "titles in words": "Tops for well K-4\nName,MD\nChalk,900\n"
    "Tops for well K-5\nName,MD\nChalk,950\nSand 2,1620\n",
    "bare titles": "K-4\nChalk 900\nSand 2 1500\n\nK-5\nChalk 950\nSand 2 1620\n",
    "wells by tops": "Well,Chalk,Sand 2,Salt\nK-4,,1500,1800\nK-5,950,1620,\nK-6,910,1510,1800\n",
    "tops by wells": "Formation;K-4;K-5\nChalk;900,5;950\nSand 2;1500;1620,0\nSalt;1800;\n",
    "fixed columns": "Well name  Surface   MD       TVDSS    TWT\nK 4        Sea bed   120.0    -95.0\n"
    "K 5        Chalk     950.0             880.0\nK 5        Sand 2    1620.0   -1595.0  1400.0\n",
    "ruled columns": "Well name Surface  Qlf MD      TWT\n--------- -------- --- ------- -----\n"
    "K-4       Chalk        900.00\nK-5       Chalk    ER  950.00\nK-5       Sand 2       1620.00\n",
    "the directorate's": "wlbName,lsuTopDepth,lsuBottomDepth,lsuName\nK-4,900,1500,Chalk\n"
    "K-5,950,1620,Chalk\n"
    "K-5,1620,1900,Sand 2\n",
    "a blank first depth": "Well,Formation,Top,Base\nK-4,Soil,,120\nK-5,Chalk,950,1620\n"
    "K-5,Sand 2,1620,1900\n",
}

# In each, K-5 stands at 451000, 6210000 with its KB at 25 m.
HEADS = {
    "names and units": "#WellPropertyName;Elevation;X;Y;;\n#WellPropertyUnit;m;m;m;;\n"
    "47;30;450000;6200000;1;\n"
    "K-5;25;451000;6210000;2;\n",
    "the ground first": "Well,GL Elevation (ft),KB Elevation (ft),X,Y\nK-4,1,2,3000,4000\n"
    "K-5,70,82.021,451000,6210000\n",
    "the directorate's": "wlbWellboreName,wlbWell,wlbKellyBushElevation,wlbNsUtm,wlbEwUtm\n"
    "K-5 A,K-5,30,6200000,450000\n"
    "K-5,K-5,25,6210000,451000\n",
    "a column of references": "Well,X,Y,Elevation (m),Ref\nK-4,3000,4000,9,GL\nK-5,451000,6210000,25,KB\n",
    "labels with commas": "Well: K-5\nX: 451,000\nY: 6,210,000 m\nKB: 25 m\nMD (m),Inc,Azi\n0,0,0\n100,1,0\n",
    "labels in cells": "#,UWI,K-5\n#,Easting [m],451000\n#,Northing [m],6210000\n#,KB elevation [m],25\n"
    "MD,INC,AZI\nm,deg,deg\n0,0,0\n100,1,0\n",
    "a report": "WELL NAME: K\nWELLBORE NAME: K-5\nBottom Hole EW: 451002.0m\nSurface EW: 451000.0m\n"
    "Surface NS: 6210000.0m\nKB-WH: 109.00m\nKB-MSL: 25.00m\n"
    "MD        Inc       Azim\nm RKB     deg       deg\n0.00      0.00      90.00\n100.00    2.00      "
    "90.00\n",
    "RMS, with a number in the name": "1.0\nOil\nK 5 451000.0 6210000.0\n1\nMD UNK lin\n"
    "451000.0 6210000.0 -25 0\n"
    "451000.0 6210000.0 75 100\n",
}

SHOTS = {
    "raw and corrected": "MD (m),Raw OWT (ms),Corrected OWT (ms)\n600,315,300\n1200,515,500\n",
    "microseconds": "MD (km),TWT (us)\n0.6,600000\n1.2,1000000\n",
    "OpenWorks": "TDP1  K-4\nTDP2  K-4\nTDP3  TD     0     TVDBTDD\nTDP5  0.0  0.0\nTDP5  600.0  600.0\n"
    "TDP5  1000.0  1200.0\n",
}
