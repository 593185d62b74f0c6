<?xml version="1.0" encoding="UTF-8"?>
<!-- A worked example: a semdesk notification as an ENTSO-E Schedule_MarketDocument.
     The receiver and the codes are for illustration. Agree the real ones with whoever takes the file. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:date="http://exslt.org/dates-and-times" exclude-result-prefixes="date"
    xmlns="urn:iec62325.351:tc57wg16:451-2:scheduledocument:5:2">
  <xsl:output method="xml" encoding="UTF-8" indent="yes"/>

  <xsl:template match="/bids_offers">
    <xsl:apply-templates select="market_submit"/>
  </xsl:template>

  <xsl:template match="market_submit">
    <xsl:variable name="unit" select="identifier/@resource_name"/>
    <xsl:variable name="lines" select="sem_pn_submit/pn_interval"/>
    <Schedule_MarketDocument>
      <mRID><xsl:value-of select="concat($unit, '_', translate(@sent_at, '-:', ''))"/></mRID>
      <revisionNumber>1</revisionNumber>
      <type>A14</type>
      <process.processType>A17</process.processType>
      <process.classificationType>A01</process.classificationType>
      <sender_MarketParticipant.mRID codingScheme="NIE"><xsl:value-of select="@participant_name"/></sender_MarketParticipant.mRID>
      <sender_MarketParticipant.marketRole.type>A27</sender_MarketParticipant.marketRole.type>
      <receiver_MarketParticipant.mRID codingScheme="NIE">OPERATOR</receiver_MarketParticipant.mRID>
      <receiver_MarketParticipant.marketRole.type>A04</receiver_MarketParticipant.marketRole.type>
      <createdDateTime><xsl:value-of select="@sent_at"/></createdDateTime>
      <schedule_Time_Period.timeInterval>
        <start><xsl:apply-templates select="$lines[1]/@start_time"/></start>
        <end><xsl:apply-templates select="$lines[last()]/@end_time"/></end>
      </schedule_Time_Period.timeInterval>
      <domain.mRID codingScheme="A01">10Y1001A1001A59C</domain.mRID>
      <TimeSeries>
        <mRID><xsl:value-of select="$unit"/></mRID>
        <version>1</version>
        <businessType>A01</businessType>
        <product>8716867000016</product>
        <objectAggregation>A06</objectAggregation>
        <measurement_Unit.name>MAW</measurement_Unit.name>
        <!-- Break points, joined by straight lines. -->
        <curveType>A05</curveType>
        <xsl:apply-templates select="$lines"/>
      </TimeSeries>
    </Schedule_MarketDocument>
  </xsl:template>

  <!-- A Period for each line, so that a step at a join survives. -->
  <xsl:template match="pn_interval">
    <Period>
      <timeInterval>
        <start><xsl:apply-templates select="@start_time"/></start>
        <end><xsl:apply-templates select="@end_time"/></end>
      </timeInterval>
      <resolution>PT1M</resolution>
      <Point>
        <position>1</position>
        <quantity><xsl:value-of select="@start_mw"/></quantity>
      </Point>
      <Point>
        <position><xsl:value-of select="(date:seconds(@end_time) - date:seconds(@start_time)) div 60 + 1"/></position>
        <quantity><xsl:value-of select="@end_mw"/></quantity>
      </Point>
    </Period>
  </xsl:template>

  <!-- ENTSO-E's intervals have no seconds. -->
  <xsl:template match="@start_time | @end_time">
    <xsl:value-of select="concat(substring(., 1, 16), 'Z')"/>
  </xsl:template>
</xsl:stylesheet>
