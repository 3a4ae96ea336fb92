<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-segy">
    <comment>SEG-Y seismic data</comment>
    <glob pattern="*.sgy"/>
    <glob pattern="*.segy"/>
  </mime-type>
  <mime-type type="application/x-tfgui-project">
    <comment>tfgui project</comment>
    <icon name="tfgui"/>
    <glob pattern="*.tfproj"/>
  </mime-type>
</mime-info>
