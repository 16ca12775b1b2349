"""The words that labs write in a log's cells and headings, in the form that `plain` gives."""

import re
import unicodedata
from functools import lru_cache

from reltest_dsl.model import Meaning

FULL_WIDTH = {0x3000: " "} | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
WORD = re.compile(r"[^\W_]+")
COMPOUND_FROM = 6  # `Reparaturkosten` holds `kosten`, but `country` does not hold `count`.
_LATIN_ACCENT = re.compile("(?<=[A-Za-z])[\u0300-\u036f]+")
_WHOLE = re.compile(r"(-?\d+)(?:\.0+)?", re.ASCII)


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _LATIN_ACCENT.sub("", unicodedata.normalize("NFKD", text)))


@lru_cache(maxsize=4096)
def plain(cell: str) -> str:
    """A cell without its letter case, accents, hyphens and spacing. `1.0` is `1`."""
    text = without_accents(cell).casefold().strip()
    if whole := _WHOLE.fullmatch(text):
        return whole[1]
    return " ".join(text.replace("-", " ").replace("_", " ").split())


def one_line(cell: str) -> str:
    """As a spec can hold it."""
    return " ".join(cell.split())


def spellings(words: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in words.split())


def is_unparted(word: str) -> bool:
    """Chinese, Japanese and Korean put no spaces round a word, so it is sought within others."""
    return word > "\u2e80"


@lru_cache(maxsize=4096)
def mentions(words: tuple[str, ...], group: frozenset[str]) -> bool:
    if not group.isdisjoint(words):
        return True
    spaced = f" {' '.join(words)} "
    for entry in group:
        if entry.endswith("*"):
            found = f" {entry[:-1]}" in spaced
        elif " " in entry:
            found = f" {entry} " in spaced
        elif is_unparted(entry):
            found = entry in spaced
        else:
            found = len(entry) >= COMPOUND_FROM and f"{entry} " in spaced
        if found:
            return True
    return False


def _meaning(meaning: Meaning, *groups: frozenset[str]) -> dict[str, Meaning]:
    return {word: meaning for group in groups for word in group}


BLANKS = frozenset(("", "n/a", "na", "nan", "null", "none", "–", "—", "*"))
FAILED = spellings(
    "failure fail failed fault outage ausfall ausgefallen defekt defaillance defaillant panne "
    "fallo falla fallido fallado averia avaria guasto falha rompu rompue rotura uitval awaria "
    "отказ 故障 失效"
)
REPAIRED = spellings("exact repair repaired replacement replaced action")
CENSORED = spellings(
    "censored right_censored censor suspended suspension suspend survived survivor runout run_out "
    "zensiert durchlaufer suspendiert uberlebt censure suspendu censurado suspendido censurato "
    "sospeso suspenso 打切り 打ち切り 删失 截尾"
)
"""The unit's last word: it left the test, or the test ended, while it still worked."""
ENDED = spellings("end end_of_test end_of_observation ende fin")
LAST_WORDS = CENSORED | ENDED | spellings("c s right")
STILL_WORKING = spellings(
    "reading still_running still_working no_failure not_failed unfailed ablesung releve lecture "
    "lectura lettura leitura non_rompu non_rompue sin_rotura"
)
# These also occur in columns of other things: sides, grades, the result of a retest.
MAYBE_FAILED = spellings("f")
MAYBE_WORKING = spellings("c s right ok running working pass passed intakt 正常")
BEFORE_THE_READING = spellings("left left_censored")
BETWEEN_READINGS = spellings("interval interval_censored")
STARTED = spellings(
    "start started restart restarted resume resumed neustart demarrage debut inicio arranque "
    "avvio power_on powered_on switched_on 開始 开始"
)
STOPPED = spellings(
    "stop stopped pause paused power_off powered_off switched_off stopp arret parada 停止"
)
BOUNDED = BEFORE_THE_READING | BETWEEN_READINGS
"""Failures that were only found, and so need a lower bound."""

EVENTS = (
    _meaning(Meaning.FAILURE, FAILED, REPAIRED, MAYBE_FAILED, BEFORE_THE_READING, BETWEEN_READINGS)
    | _meaning(Meaning.READING, CENSORED, ENDED, STILL_WORKING, MAYBE_WORKING)
    | _meaning(Meaning.START, STARTED)
    | _meaning(Meaning.STOP, STOPPED)
)
# Whether a suspended unit runs on, or a repair is a restart, is not clear from the word.
DATED_EVENTS = (
    _meaning(Meaning.FAILURE, FAILED)
    | _meaning(Meaning.READING, STILL_WORKING, spellings("ok running working"))
    | _meaning(Meaning.START, STARTED)
    | _meaning(Meaning.STOP, STOPPED, ENDED)
)
RESULTS = _meaning(
    Meaning.PASS,
    spellings(
        "pass passed p ok success successful good go conforming ✓ ✔ bestanden io i.o. reussi "
        "conforme succes aprobado exito superato 合格 成功 通过 i.o i._o. i_o in_ordnung gut o.k. "
        "okay bon correcto bueno apto aprovado goed годен 良品 양호 합격"
    ),
) | _meaning(
    Meaning.FAIL,
    spellings(
        "fail failed failure f nok not_ok ko ng bad no_go nogo defective ✗ ✘ nicht_bestanden nio "
        "n.i.o. ausfall echec non_conforme fallo fallido fallito 不合格 失敗 失败 n.i.o n._i._o. "
        "n_i_o nicht_i.o. nicht_io nicht_ok nicht_in_ordnung schlecht n.ok n_ok n.o.k. no_ok "
        "non_ok pas_ok hs h.s. hors_service mauvais no_conforme nao_conforme no_apto defectuoso "
        "reprovado не_годен брак 不良 불량 불합격"
    ),
)
STATUSES = {
    word: Meaning.FAILURE if meaning is Meaning.FAIL else Meaning.READING
    for word, meaning in RESULTS.items()
} | EVENTS
"""Under a heading such as `Status`, the words of a check say whether the unit still works."""
YES = spellings("yes y true oui ja si sim wahr vrai да 是 はい")
NO = spellings("no n false non nein nee nao falsch faux нет 否 いいえ")
NO_FAILURE = (
    BLANKS
    | NO
    | {word for word, at in STATUSES.items() if at is Meaning.READING} - {"s", "p"}
    | spellings(
        "0 not_applicable n.a. nil nothing nff ntf entfallt keine keiner ohne_befund o.b. ras "
        "neant sans_objet aucun aucune no_aplica ninguno なし 无"
    )
)
RELEVANT_WORDS = spellings("relevant chargeable anrechenbar imputable pertinent relevante 対象")
NEGATIONS = spellings("non not nicht no un")
RELEVANCE = (
    _meaning(Meaning.YES, YES, RELEVANT_WORDS, spellings("1"))
    | _meaning(
        Meaning.NO,
        NO,
        spellings("0 irrelevant nonrelevant nonchargeable 対象外"),
        frozenset(f"{no} {word}" for no in NEGATIONS for word in RELEVANT_WORDS),
    )
    | _meaning(
        Meaning.PENDING,
        spellings(
            "pending tbd undecided under_review in_review under_investigation ausstehend "
            "en_attente pendiente 保留 待定"
        ),
    )
)
TICKED = YES | spellings("1 x")
FLAGS = TICKED | NO | spellings("0")
EXCLUDING = spellings("exclude excluded")
"""Headings under which a tick says that a failure does not count."""
WORKFLOW = spellings("open closed done new resolved in_progress complete completed cancelled")
TOTALS = spellings(
    "total totals subtotal grand_total sum summe gesamt somme average mean suma "
    "totale insgesamt 合計 合计 总计 總計 総計 小計 합계 итого всего σ ∑"
)
COLLECTIVE = spellings("all all_units overall fleet combined alle flotte tous todos 全体 全部")
"""These may name a group of units, or a total."""
PLACES = spellings("bay slot socket position pos station rack channel port rig stand platz")
TIME_WORDS = spellings("time zeit uhrzeit heure hora ora tijd 時刻 时间")
PERIODS = spellings(
    "day week month quarter year period woche monat jahr semaine mois annee semana mes 月 週"
)

NOTES = spellings(
    "note notes comment comments remark remarks bemerkung kommentar notiz anmerkung remarque "
    "commentaire observation observations nota notas comentario observaciones osservazioni "
    "opmerking uwagi poznamka примечание комментарий 備考 备注 비고"
)
PEOPLE = spellings(
    "operator technician tech tester inspector engineer analyst author user person initials by "
    "who owner signature signed witness approver reviewer reviewed checked verified approved "
    "crew shift team bediener prufer "
    "bearbeiter techniker operateur technicien operador operario operaria operatore tecnico "
    "gepruft_von gepruft_durch оператор 担当 作業者 操作员 作业员"
)
HARDWARE = spellings("part component lru module ref reference")
"""These head a sort of part, or the very piece that is on test."""
LABELS = NOTES | PEOPLE | HARDWARE
LABELS |= spellings(
    "description desc details summary cause reason mode mechanism symptom fault_code error_code "
    "beschreibung ursache descripcion causa "
    "vendor supplier manufacturer maker customer plant factory site lab laboratory chamber oven "
    "model variant version revision rev firmware software parts "
    "lieferant hersteller fournisseur fabricant proveedor fabricante "
    "severity priority category report fr frb ticket order wo po job document "
    "photo attachment url link phone email due calibration calibrated manufactured built "
    "purchased shipped printed exported modified updated"
)
"""Headings of people, places and paperwork."""
EFFORT = spellings(
    "cost costs price amount expense expenses fee charge spend value labor labour man effort "
    "wage budget invoice eur usd gbp jpy cny chf euro euros dollars kosten preis aufwand cout "
    "couts prix costo coste costi precio custo koszt стоимость цена 費用 费用 成本 金額 金额 "
    "repair retest mttr mtbf mttf mean average avg rate ratio percent target limit planned "
    "remaining warranty"
)
"""Headings of money and of derived figures, which may name a unit and yet be no meter."""
STANDSTILL = spellings(
    "ausfallzeit* ausfalldauer stillstand* storungsdauer storzeit* reparaturzeit* reparaturdauer "
    "reparaturstunden ausfallstunden instandsetzung* d_arret de_panne de_reparation indisponib* "
    "immobilisation de_parada de_paro de_averia de_reparacion inactividad fuera_de_servicio "
    "de_reparo fermo di_fermata di_riparazione stilstand* przestoj* простоя 停止時間 停机时间"
)
DOWNTIME = STANDSTILL | spellings(
    "downtime down_time down out outage duration ttr time_to_repair repair_time "
    "dauer duree duracion durata"
)
NOT_RUN = STANDSTILL | spellings(
    "required scheduled expected rated nominal goal budgeted forecast projected to_go left_to "
    "equivalent idle standby downtime hours_off off_hours soll sollstunden sollzeit sollzyklen "
    "geplant geplante prevu prevue prevues prevus requis requises restantes objectif "
    "previstas previstos previste requeridas objetivo 目標 目标 予定 计划 待機"
)
"""Headings of hours that are planned, converted, or spent standing still."""
EARLIER = spellings(
    "previous previously prev prior before pre_test pretest vorher vorherige* bisherige* "
    "precedent* anterieur* anterior* previas previos 前回"
)
"""Headings of what a unit had run by some earlier time."""
TRIES = spellings("attempt attempts tries")
DUTY = spellings(
    "duty dutycycle utilisation utilization einschaltdauer auslastung nutzungsgrad "
    "facteur_de_marche ciclo_de_trabajo utilizacion utilizzo 稼働率 利用率 占空比"
)
"""Headings of the share of its time for which a unit runs."""
SIDE_TIMES = STANDSTILL | spellings(
    "downtime down outage ttr dwell ramp soak inspection check setup set_up warm_up warmup "
    "cooldown cool_down transfer pause delay response latency recovery sampling interval "
    "haltezeit verweilzeit rampe rustzeit palier maintien pausa"
)
"""Headings of a time that may be taken beside the running time."""
AGES = spellings(
    "life lives lifetime age ttf to_failure lebensdauer standzeit alter vie vida edad vita 寿命"
)
"""Headings of what one unit has lived, which no total can be."""
TEMPERATURE = spellings(
    "temperature temp degrees deg degc degf celsius fahrenheit kelvin temperatur temperatura "
    "температура 温度"
)
AMBIENT = spellings("ambient room")
MEASUREMENTS = TEMPERATURE | spellings(
    "ambient humidity rh voltage volts volt current amps pressure load force torque speed rpm "
    "vibration resistance leakage power hz mass length width thickness feuchte spannung strom "
    "druck humidite tension humedad 湿度 電圧 电压"
)
UPPER = spellings("upper obere obergrenze superieure superior 上限")
IDENTIFIERS = spellings("number no nr num id identifier name tag nummer numero 番号 编号 номер")
THINGS = spellings(
    "unit item sample specimen device vehicle machine equipment system engine aircraft tail id "
    "einheit gerat maschine fahrzeug anlage unite appareil equipement echantillon unidad equipo "
    "maquina muestra campione unita impianto macchina eprouvette probeta provino "
    "試料 装置 機器 设备 样品"
)
RECORDS = spellings(
    "row line entry record index seq sequence run test trial case incident event failure fault "
    "step page week month year day group"
)


def sure_status(cell: str) -> Meaning | None:
    """What a word means under any heading, which a letter or a side does not."""
    code = plain(cell)
    is_unsure = (len(code) < 2 and code.isascii()) or code in BOUNDED or code == "right"
    return None if is_unsure else STATUSES.get(code)


def is_total(label: str) -> bool:
    return not label[:1].isdigit() and plain(label[:20]).strip(":. ") in TOTALS
