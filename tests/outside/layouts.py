"""The publishers' layouts, as in the files that docs/outside-estimates.md names. Every number is invented."""

WORLD_BANK = """\ufeff"Data Source","World Development Indicators",

"Last Updated Date","2026-02-24",

"Country Name","Country Code","Indicator Name","Indicator Code","1969","1970","1971",
"Fiji","FJI","Mortality rate, infant (per 1,000 live births)","SP.DYN.IMRT.IN","51","50","49",
"Kiribati","KIR","Mortality rate, infant (per 1,000 live births)","SP.DYN.IMRT.IN","","120","110.5",
"Kiribati","KIR","Population, total","SP.POP.TOTL","50000","51000","52000",
"Kiribati","KIR","Fertility rate, total (births per woman)","SP.DYN.TFRT.IN","","","5.125",
"Kiribati","KIR","Life expectancy at birth, male (years)","SP.DYN.LE00.MA.IN","50.25","","",
"""
DATABANK = """Series Name,Series Code,Country Name,Country Code,1969 [YR1969],1970 [YR1970],1971 [YR1971]
"Mortality rate, infant (per 1,000 live births)",SP.DYN.IMRT.IN,Fiji,FJI,51,50,49
"Mortality rate, infant (per 1,000 live births)",SP.DYN.IMRT.IN,Kiribati,KIR,..,120,110.5
"Fertility rate, total (births per woman)",SP.DYN.TFRT.IN,Kiribati,KIR,..,..,5.125
"Life expectancy at birth, male (years)",SP.DYN.LE00.MA.IN,Kiribati,KIR,50.25,..,..
,,,,,,
Data from database: World Development Indicators,,,,,,
Last Updated: 11/12/2015,,,,,,
"""

# Some columns that are not read are left out.
CHILD_MORTALITY_ORG = """\
REF_AREA,Geographic area,INDICATOR,Indicator,SEX,Sex,WEALTH_QUINTILE,Wealth Quintile,SERIES_NAME,Series Name,\
TIME_PERIOD,OBS_VALUE,REF_DATE,LOWER_BOUND,UPPER_BOUND
KIR,Kiribati,MRY0T4,Under-five mortality rate,_T,Total,_T,Total,12,Census (Indirect),1970-06,180,1970.5,,
KIR,Kiribati,MRY0T4,Under-five mortality rate,_T,Total,_T,Total,UN_IGME,UN IGME estimate,\
1970-06,100,1970.5,80,125
KIR,Kiribati,MRY0T4,Under-five mortality rate,_T,Total,Q1,Lowest,UN_IGME,UN IGME estimate,\
1970-06,150,1970.5,120,190
KIR,Kiribati,TMY0T4,Under-five deaths,_T,Total,_T,Total,UN_IGME,UN IGME estimate,1970-06,200,1970.5,160,250
KIR,Kiribati,MRY0,Infant mortality rate,F,Female,_T,Total,UN_IGME,UN IGME estimate,1971-06,70.5,1971.5,,
FJI,Fiji,MRY0T4,Under-five mortality rate,_T,Total,_T,Total,UN_IGME,UN IGME estimate,1970-06,60,1970.5,50,70
"""
WAREHOUSE = """\
DATAFLOW,REF_AREA:Geographic area,INDICATOR:Indicator,SEX:Sex,TIME_PERIOD:Time period,\
OBS_VALUE:Observation Value,LOWER_BOUND:Lower Bound,UPPER_BOUND:Upper Bound,DATA_SOURCE:Data Source
UNICEF:GLOBAL_DATAFLOW(1.0),KIR: Kiribati,CME_MRY0T4: Under-five mortality rate,_T: Total,1970,100,80,125,\
UN_IGME
UNICEF:GLOBAL_DATAFLOW(1.0),KIR: Kiribati,CME_MRY0: Infant mortality rate,F: Female,1971,70.5,,,UN_IGME
UNICEF:GLOBAL_DATAFLOW(1.0),FJI: Fiji,CME_MRY0: Infant mortality rate,F: Female,1971,40,,,UN_IGME
"""
WAREHOUSE_APART = """\
REF_AREA,Geographic area,INDICATOR,Indicator,SEX,Sex,WEALTH_QUINTILE,Wealth Quintile,DATA_SOURCE,TIME_PERIOD,\
OBS_VALUE,LOWER_BOUND,UPPER_BOUND
KIR,Kiribati,CME_MRM0,Neonatal mortality rate,_T,Total,_T,Total,UN_IGME,1970,40,30,50
KIR,Kiribati,CME_MRY0T4,Under-five mortality rate,_T,Total,Q5,Highest,UN_IGME,1970,60,50,70
KIR,Kiribati,CME_MRY0T4,Under-five mortality rate,_T,Total,_T,Total,UN_IGME,1970,100,80,125
KIR,Kiribati,CME_MRY0,Infant mortality rate,F,Female,_T,Total,UN_IGME,1971,70.5,,
"""
COUNTRY_ESTIMATES = """\
,,UNICEF GLOBAL DATABASES [data.unicef.org],,,
,,,,,
Child Mortality Estimates,,,,,
Country-specific Under-five mortality rate,,,,,
,,,,,
ISO.Code,Country.Name,SDG.Region,Uncertainty.Bounds*,1969.5,1970.5
FJI,Fiji,Oceania,Lower,51.0000,50.0000
FJI,Fiji,Oceania,Median,61.0000,60.0000
FJI,Fiji,Oceania,Upper,71.0000,70.0000
KIR,Kiribati,Oceania,Lower,,80.0000
KIR,Kiribati,Oceania,Median,,100.0000
KIR,Kiribati,Oceania,Upper,,125.0000
"""
