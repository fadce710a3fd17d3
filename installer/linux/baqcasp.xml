<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-baqcasp">
    <comment>Berth plan</comment>
    <icon name="baqcasp"/>
    <glob pattern="*.baqcasp"/>
  </mime-type>
</mime-info>
