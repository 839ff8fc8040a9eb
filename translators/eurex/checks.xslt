<?xml version="1.0" encoding="UTF-8"?>
<!-- Refuses a report of tv.xslt that has another layout, which would otherwise become zeros. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:vm="http://www.eurexchange.com/EurexIRSVariationMarginReport"
                xmlns:inventory="http://www.eurexchange.com/EurexIRSFullInventoryReport"
                xmlns:settlement="http://www.eurexchange.com/EurexIRSSettlementReport"
                xmlns:forecast="http://www.eurexchange.com/EurexIRSCashForecastReport">

  <xsl:template match="*" mode="check">
    <xsl:message terminate="yes">
      <xsl:value-of select="concat('the root is ', local-name(), ' in the namespace &quot;', namespace-uri(), '&quot;, which is none of the known reports')"/>
    </xsl:message>
  </xsl:template>

  <xsl:template match="vm:Report | settlement:Report | forecast:Report | inventory:Report" mode="check">
    <xsl:call-template name="require"><xsl:with-param name="name" select="'reportNameGrp'"/></xsl:call-template>
    <xsl:for-each select="*[local-name() = 'reportNameGrp'][*]">
      <xsl:call-template name="require"><xsl:with-param name="name" select="'CM'"/></xsl:call-template>
      <xsl:for-each select="*[*[local-name() != 'rptSubHdr']][local-name() = 'CM']">
        <xsl:call-template name="require"><xsl:with-param name="name" select="'acctTypGrp'"/></xsl:call-template>
        <xsl:apply-templates select="*[local-name() = 'acctTypGrp'][*][not(self::inventory:*)]" mode="checkGroup"/>
      </xsl:for-each>
    </xsl:for-each>
    <xsl:if test="self::vm:Report and */*/*/*/vm:CCPTradeId[1] and not(*/*/*/*/*/vm:pai)">
      <xsl:message>no trade of CC203 has the element pai, so no PAI is booked</xsl:message>
    </xsl:if>
    <xsl:if test="self::vm:Report and */*/*/*/vm:CCPTradeId[1] and not(*/*/*/*/*/vm:prevNpv)">
      <xsl:message>no trade of CC203 has the element prevNpv, so no NPV is reversed</xsl:message>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*" mode="checkGroup">
    <xsl:call-template name="require"><xsl:with-param name="name" select="'currTypCod'"/></xsl:call-template>
    <xsl:for-each select="*[local-name() = 'currTypCod'][*]">
      <xsl:if test="not(processing-instruction('elsewhere'))">
        <xsl:call-template name="require"><xsl:with-param name="name" select="'CCPTradeId'"/></xsl:call-template>
      </xsl:if>
      <xsl:for-each select="vm:CCPTradeId[not(vm:npv and vm:varMgn)]">
        <xsl:call-template name="require"><xsl:with-param name="name" select="'npv'"/></xsl:call-template>
        <xsl:call-template name="require"><xsl:with-param name="name" select="'varMgn'"/></xsl:call-template>
      </xsl:for-each>
      <xsl:for-each select="*[local-name() = 'CCPTradeId'][*][not(self::vm:*)]">
        <xsl:call-template name="require"><xsl:with-param name="name" select="'cashFlow'"/></xsl:call-template>
        <xsl:for-each select="*[local-name() = 'cashFlow']">
          <xsl:call-template name="require"><xsl:with-param name="name" select="'amount'"/></xsl:call-template>
          <xsl:apply-templates select="*[local-name() = 'amount'][normalize-space()]" mode="checkAmount"/>
          <xsl:if test="self::settlement:*">
            <xsl:call-template name="require"><xsl:with-param name="name" select="'valueDate'"/></xsl:call-template>
            <xsl:apply-templates select="settlement:valueDate" mode="checkDate"/>
          </xsl:if>
        </xsl:for-each>
      </xsl:for-each>
    </xsl:for-each>
  </xsl:template>

  <!-- The schema would refuse these values too, but would blame the trade's file and not theirs. -->
  <xsl:template match="*" mode="checkAmount">
    <xsl:if test="string(number(translate(., '+', ''))) = 'NaN'">
      <xsl:message terminate="yes">amount has the value "<xsl:value-of select="."/>", which is not a decimal number</xsl:message>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*" mode="checkDate">
    <xsl:variable name="date" select="substring(normalize-space(), 1, 10)"/>
    <xsl:if test="translate($date, '123456789', '000000000') != '0000-00-00' or substring($date, 6, 2) > 12 or substring($date, 9, 2) > 31">
      <xsl:message terminate="yes">valueDate has the value "<xsl:value-of select="."/>", which is not a date of the form YYYY-MM-DD</xsl:message>
    </xsl:if>
  </xsl:template>

  <!-- The context is a trade of CC203 that came before, in the same currency. -->
  <xsl:template name="repeated">
    <xsl:param name="first"/>
    <xsl:if test="concat(vm:npv, '/', vm:prevNpv, '/', vm:varMgn, '/', vm:pai, '/', vm:dv01) !=
                  concat($first/vm:npv, '/', $first/vm:prevNpv, '/', $first/vm:varMgn, '/', $first/vm:pai, '/', $first/vm:dv01)">
      <xsl:message terminate="yes">trade <xsl:value-of select="@id"/> comes twice, with other values</xsl:message>
    </xsl:if>
    <xsl:message>trade <xsl:value-of select="@id"/> of CC203 repeats exactly, and counts once</xsl:message>
  </xsl:template>
</xsl:stylesheet>
