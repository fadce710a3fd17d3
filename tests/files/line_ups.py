"""Invented line-ups, in the layouts that terminals publish. Each says the same as `CALLS`."""

from datetime import datetime

CALLS = [
    ("Dau", datetime(2027, 1, 13, 7, 30), 200, 30),
    ("Pwani", datetime(2027, 1, 14, 19), 150, 70),
]
DAU, PWANI = "13/01/2027 07:30", "14/01/2027 19:00"

FLAT = {
    "phase": f"""Vessel|Arrival Time|Departure Time|Phase|Status|LOA|Moves
        Chaza|11/01/2027 06:00|12/01/2027 06:00|Departed|Closed|90|10
        Dau|{DAU}|14/01/2027 06:00|Working|Closed|200|30
        Pwani|{PWANI}||Inbound|Created|150|70""",
    "closed": f"""Vessel|ETA|Phase|LOA|Moves
        Chaza|11/01/2027 06:00|Complete|90|10
        Dau|{DAU}|Not yet departed|200|30
        Pwani|{PWANI}|Sailed last port|150|70""",
    "gate": f"""Vessel|ETA|Status|LOA|Moves
        Dau|{DAU}|Closed|200|30
        Pwani|{PWANI}|Open|150|70""",
    "status by its values": f"""Vessel|ETA|Hali|LOA|Moves
        Chaza|11/01/2027 06:00|Sailed|90|10
        Dau|{DAU}|Alongside|200|30
        Pwani|{PWANI}|Expected|150|70""",
    "actuals": f"""Vessel|ETA|ETD|ATA|ATD|LOA|Moves
        Chaza|10/01/2027 06:00|12/01/2027 06:00|10/01/2027 08:00|11/01/2027 23:00|90|10
        Dau|12/01/2027 10:00|14/01/2027 06:00|{DAU}|-|200|30
        Pwani|{PWANI}|PM|||150|70""",
    "actuals in words": f"""Ship|Estimated arrival|Actual arrival|Actual departure|Length|Moves
        Chaza|10/01/2027 06:00|10/01/2027 08:00|11/01/2027 23:00|90|10
        Dau|12/01/2027 23:00|07:30||200|30
        Pwani|{PWANI}|||150|70""",
    "departure from the last port": f"""Vessel|ATD Durban|ETA|LOA|Moves
        Dau|08/01/2027 06:00|{DAU}|200|30
        Pwani|09/01/2027 06:00|{PWANI}|150|70""",
    "ticked off": f"""Vessel|ETA|Sailed|LOA|Moves
        Chaza|11/01/2027 06:00|Yes|90|10
        Dau|{DAU}|No|200|30
        Pwani|{PWANI}||150|70""",
    "to sea": f"""Vessel|Pilot on board|From|To|LOA|Moves
        Dau|{DAU}|Sea|Berth 3|200|30
        Chaza|{DAU}|Berth 2|Sea|90|10
        Pwani|{PWANI}|Sea|Berth 2|150|70""",
    "berthing alone": f"""Vessel|ETB|ETD|LOA|Moves
        Dau|{DAU}|14/01/2027 06:00|200|30
        Pwani|{PWANI}|15/01/2027 06:00|150|70""",
    "pilots": """Data|Horário|Manobra|Navio|Loa|Movimentos
        13/01/2027|07:30 ATB|Entrada|Dau|200,00|30
        13/01/2027|09:00 ETS|Saída|Chaza|90,00|10
        13/01/2027|12:00|Mudança|Dau|200,00|30
        14/01/2027|19:00 ETB|Entrada|Pwani|150,00|70""",
    "movement by its values": f"""Ship|Date and time|Assignment|LOA|Moves
        Dau|{DAU}|IN|200|30
        Dau|14/01/2027 06:00|OUT|200|30
        Pwani|{PWANI}|IN|150|70""",
    "balances": f"""Vessel|ATA|LOA|Imp|Imp Bal|Exp|Exp Bal
        Dau|{DAU}|200|900|0|700|30
        Pwani|{PWANI}|150|30||40|""",
    "one balance": f"""Navio|Chegada|Comprimento|Descarga|Embarque|Saldo Total
        Dau|{DAU}|200|900|700|30 Movs.
        Pwani|{PWANI}|150|30|40|""",
    "done": f"""Vessel|ETA|LOA|Total moves|Moves done
        Dau|{DAU}|200|900|870
        Pwani|{PWANI}|150|70|0""",
    "dates and times": """Navire|Date Entrée au Port|Heure Entrée au Port|Date Accostage|\
Heure Accostage|Longueur|Mouvements
        Dau|13/01/2027|07:30|14/01/2027|00:20|200|30
        Pwani|14/01/2027|19:00|14/01/2027|22:00|150|70""",
    "packed moves": f"""Vessel|ETA|LOA|Discharge/Load/Shift
        Dau|{DAU}|200|10 / 18 / 2
        Pwani|{PWANI}|150|30/40/0""",
    "packed sizes": f"""Navio Ship|Cheg/Arrival d/m/y|Com/Len Cal/Draft|Moves
        Dau|{DAU}|200 9|30
        Pwani|{PWANI}|150 8.5|70""",
    "packed times": f"""Vessel / Voyage|ETA / ETD|LOA / Beam / Draft|Disch + Load
        Dau / 12N|{DAU} / 14/01/2027 06:00|200 / 32 / 9|30
        Pwani / 7S|{PWANI} / TBA|150 / 25 / 8|70""",
    "a commodity": f"""navio|carga|qtdcarga|comp(m)|prev_chegada|movimentos
        Dau|DIESEL S500|49.45|200|{DAU}|30
        Pwani|SOJA|58.0|150|{PWANI}|70""",
    "a system's export": """name|vsl_operator|in_voyage|eta_date|eta_time|etd_date|etd_time|\
vessellength|totalmoves
        Dau|ABC|12N|01/13/27|07:30|01/14/27|06:00|200|30
        Pwani|ABC|7S|01/14/27|19:00|01/15/27|06:00|150|70""",
    "at the berth": """vesselName|ETA_Berth|ETD_Berth|ATA_Berth|ATD_Berth|shipLength|moveCount
        Chaza|2027-01-10 06:00|2027-01-11 06:00|2027-01-10 06:00|2027-01-11 06:00|90|10
        Dau|2027-01-13 05:00|2027-01-14 06:00|2027-01-13 07:30||200|30
        Pwani|2027-01-14 19:00|2027-01-15 06:00|||150|70""",
    "German": """Schiffsname|Ankunftsdatum|Ankunftszeit|Länge (m)|Löschen|Laden|Status
        Chaza|10. Januar 2027|06:00 Uhr|90|5|5|abgefahren
        Dau|Mi, 13. Januar 2027|07:30 Uhr|200|10|20|festgemacht
        Pwani|14.01.2027|19.00 Uhr|150|30|40|erwartet""",
    "Dutch": """Naam schip|Verwachte aankomst|Lengte|Lossen|Laden|Status
        Chaza|10 januari 2027 06:00|90|5|5|Vertrokken
        Dau|wo 13 januari 2027 07:30|200|10|20|Afgemeerd
        Pwani|14-01-2027 19:00 uur|150|30|40|Verwacht""",
    "Italian": """Nave|Data e ora di arrivo|Lunghezza|Sbarco|Imbarco|Stato
        Chaza|10 gen 2027 06:00|90|5|5|Partita
        Dau|13 gennaio 2027 ore 07:30|200|10|20|Ormeggiata
        Pwani|gio 14 gen 2027 19:00|150|30|40|Attesa""",
    "Turkish": """GEMİ ADI|Tahmini Varış Zamanı|Gemi Boyu|Tahliye|Yükleme|Durum
        Chaza|10 Ocak 2027 06:00|90|5|5|AYRILDI
        Dau|13 Ocak 2027 Çarşamba 07:30|200|10|20|Rıhtımda
        Pwani|14.01.2027 19:00|150|30|40|Bekleniyor""",
    "Indonesian": """Nama Kapal|Rencana Sandar|Panjang Kapal|Jumlah Bongkar|Jumlah Muat|Status
        Chaza|10 Januari 2027 06:00 WIB|90|5|5|Sudah berangkat
        Dau|Rabu, 13 Januari 2027 07:30 WIB|200|10|20|Belum berangkat
        Pwani|14/01/2027 19.00 WIB|150|30|40|Rencana""",
    "Korean": """모선명|접안(예정)일시|출항예정시간(ETD)|전장|양하/적하/Shift|상태
        Chaza|2027-01-10 06:00|2027-01-11 06:00|90|5 / 5 / 0|출항
        Dau|2027년 1월 13일 (수) 오전 7:30|2027-01-14 06:00|200|10 / 18 / 2|접안
        Pwani|(2027/01/14 19:00)|(2027/01/15 06:00)|150|30 / 40 / 0|출항예정""",
    "Chinese": """英文船名|进口航次|计划靠泊时间|实际靠泊时间|实际离泊时间|船长(米)|卸箱量|装箱量
        Chaza|1N|2027-01-10 06:00|2027-01-10 06:00|2027-01-11 06:00|90|5|5
        Dau|2N|2027-01-13 05:00|2027年1月13日 07:30||200|10|20
        Pwani|3N|2027年1月14日 下午7点|||150|30|40""",
    "Japanese": """本船名|入港予定日|入港予定時刻|全長|揚げ本数|積み本数|状況
        Chaza|2027/01/10|06:00|90|5|5|出港済
        Dau|2027年1月13日(水)|7時30分|200|10|20|着岸中
        Pwani|令和9年1月14日|19:00|150|30|40|入港予定""",
}  # fmt: skip
"""A row of headers, and a row for each call."""

SHAPED = {
    "sections": f"""VESSELS AT BERTH
        SR No|Vessel Name|LOA|Berthed|ETC|Import Moves|Export Moves
        1|Dau|200|{DAU}|14/01/2027 19:00|10|20

        VESSELS EXPECTED
        SR No|Vessel Name|LOA|ETA|Import Moves|Export Moves
        1|Pwani|150|{PWANI}|30|40
        Total||150||30|40

        DEPARTURES|2 vessels
        Vessel Name|LOA|ETD
        Chaza|90|{DAU}""",
    "despatched": f"""ESPERADOS
        Embarcação|LOA|ETA|Movimentos
        Dau|200|{DAU}|30 Movs.
        Pwani|150|{PWANI}|70 Movs.
        DESPACHADOS
        Embarcação|LOA|Chegada|Desatracacao|Movimentos
        Monday 11 January 2027
        Chaza|90|11/01/2027 06:00|12/01/2027 06:00|10 Movs.""",
    "a section for each movement": """ARRIVALS
        Date|Time|Ship|LOA|Moves
        13/01/2027|07:30|Dau|200|30
        14/01/2027|19:00|Pwani|150|70
        DEPARTURES
        Date|Time|Ship|LOA|Moves
        13/01/2027|09:30|Chaza|90|10
        SHIFTING
        14/01/2027|11:30|Dau|200|30""",
    "a schedule called Sailings": f"""Sailings
        Vessel|Vessel name|ETA|LOA|Moves
        DAU1|Dau|{DAU}|200|30
        PWN7|Pwani|{PWANI}|150|70""",
    "other sections": f"""SAILED ON 12 JAN|||Report date: 13/01/2027|Page 1
        Vessel|Arrived|LOA|Moves|Agent
        Chaza|11/01/2027 06:00|90|10|Sea Ltd
        EXPECTED
        Vessel|ETA|LOA|Moves|Berth
        Dau|{DAU}|200|30|B1
        VACANT||||B2
        Pwani|{PWANI}|150|70|B3

        Yard stock
        Block|Full|Empty
        A|100|200

        Tides
        Date|Time|Height (m)
        13/01/2027|04:00|3.2""",
    "one call in two sections": f"""At anchor
        Vessel|LOA|Arrived
        Dau|200|{DAU}

        Programme
        Vessel|LOA|ETA|Moves
        Dau|200|{DAU}|30
        Pwani|150|{PWANI}|70""",
    "balances under their groups": f"""Vessel|ATA|LOA|Import||Export|
        |||Total|Balance|Total|Balance
        Dau|{DAU}|200|900|10|700|20
        Pwani|{PWANI}|150|30|30|40|40""",
    "estimates and actuals under their groups": f"""Vessel|Arrival||Departure||LOA|Moves
        |Estimated|Actual|Estimated|Actual||
        Chaza|10/01/2027 06:00|10/01/2027 06:00|11/01/2027 06:00|11/01/2027 07:00|90|10
        Dau|12/01/2027 06:00|{DAU}|14/01/2027 06:00||200|30
        Pwani|{PWANI}||15/01/2027 06:00||150|70""",
}
