from qgis.core import QgsProcessingOutputNumber

from ...satbeam_qgis.studies.interference.choices import TRANSMIT_PATTERNS
from ..base import Algorithm, Run
from ..dialogs import dish_parameters as shared
from ..dialogs import parameters as p
from ..translation import tr

_TOTALS = {  # in the order of the engine's `Totals`
    "WORST_DT": tr("Noise rise from the worst station (%)"),
    "SUM_DT": tr("Noise rise from all stations together (%)"),
    "WORST_CI": tr("C/I against the worst station (dB)"),
    "SUM_CI": tr("C/I against all stations together (dB)"),
}


class UplinkInterference(Algorithm):
    identifier = "uplinkinterference"
    title = tr("Uplink interference")
    summary = tr(
        "Gives the noise rise and the C/I that other networks' stations cause in our beams."
    )
    details = tr(
        "Each station points at the other satellite, and part of its power reaches ours. The new "
        "fields give the angle between the two satellites, the density that our beam receives, "
        "and the noise rise. Above 6 %, the two networks need to coordinate. Give the place of "
        "our own station to get the C/I too. The log gives the worst station, and the sum of all.\n"
        "With several beams, a station's noise rise is that of the beam which it disturbs most. "
        "The C/I is that of the beam which receives our own station best.\n"
        "{}\n"
        "Example: dishes of 1.2 m send -50 dBW/Hz at 14 GHz to a satellite 3 degrees from ours.\n"
        "Source: Appendix 8 of the Radio Regulations, and the ITU-R pattern of the dish."
    ).format(shared.NOT_AN_EXAMINATION)
    keywords = tr("uplink,noise rise,dt/t,delta t,appendix 8,c/i,interference,coordination,g/t")

    def dialog(self) -> list[p.Parameter]:
        receiving = tr("A beam layer whose peaks are gains in dBi, or figures of merit in dB/K.")
        return [
            p.described(p.beams(label=tr("Our receiving beams")), receiving),
            p.number(
                "NOISE_TEMPERATURE",
                tr("Noise temperature of our satellite (K)"),
                tr("A beam in dBi needs it. A beam in dB/K needs it only for the field i0_db."),
                optional=True,
            ),
            *_stations(),
            *_wanted_station(),
            p.advanced(p.outside_data("keep")),
            p.sink(
                "OUTPUT",
                tr("Stations with uplink interference"),
                tr("The stations get beam, offax_deg, i0_db, dt_pct, ci_db and in_data."),
                p.POINTS,
            ),
            *(QgsProcessingOutputNumber(name, label) for name, label in _TOTALS.items()),
        ]

    def execute(self, run: Run) -> None:
        from ...satbeam_qgis.studies.interference.spectra import COORDINATION_PCT, RISE_STEPS_PCT
        from ..layers.meanings import Meaning
        from ..readers.uplink import read_uplink, transmitter_reader
        from ..writers.points import add_to_points

        uplink, source = read_uplink(run), run.source("INPUT")
        transmitters = transmitter_reader(run, source)
        scale = False, COORDINATION_PCT, None, "in_data", RISE_STEPS_PCT
        add_to_points(
            run,
            source,
            uplink.columns,
            lambda at: uplink.values(at.lon_deg, at.lat_deg, transmitters(at)),
            Meaning("values", "dt_pct", "%", *scale, tr("uplink noise rise")),
        )
        totals = uplink.totals()
        run.outputs.results.update(zip(_TOTALS, totals, strict=True))
        for line in uplink.summary(totals):
            run.feedback.pushInfo(line)


def _stations() -> list[p.Parameter]:
    return [
        shared.stations(tr("The other network's stations")),
        p.longitude(
            "OTHER_LON",
            tr("Other satellite's longitude (degrees)"),
            tr("The stations point at this geostationary satellite. Write it as 70 W or -70."),
        ),
        p.number(
            "DENSITY",
            tr("Power density into the dish (dBW/Hz)"),
            tr("This is before the dish's gain. 10 W spread over 1 MHz is -50 dBW/Hz."),
        ),
        p.number("DIAMETER", tr("Dish diameter (m)"), tr("The size of the stations' dishes."), 1.2),
        p.number(
            "FREQUENCY", tr("Frequency (GHz)"), tr("The centre of the uplink's carrier."), 14.0
        ),
        shared.station_keeping(),
        p.advanced(
            p.choice(
                "STATION_PATTERN",
                tr("Earth station pattern"),
                tr(
                    "The ITU-R Recommendation that gives the dish's gain off its axis. S.465 "
                    "follows the Bureau's rule for a transmitting dish."
                ),
                TRANSMIT_PATTERNS,
            )
        ),
        *shared.dish_fields(),
        shared.station_field("DENSITY", tr("Power density field (dBW/Hz)")),
        shared.station_field("OTHER_LON", tr("Field of the other satellite's longitude (degrees)")),
        p.advanced(
            p.number(
                "BANDWIDTH",
                tr("Bandwidth of our carrier (MHz)"),
                tr(
                    "If it is set, each station counts by the share of our carrier that its own "
                    "overlaps. If not, every station covers all of our carrier."
                ),
                optional=True,
            )
        ),
        shared.station_field("BANDWIDTH", tr("Bandwidth field (MHz)")),
    ]


def _wanted_station() -> list[p.Parameter]:
    place = tr("Give the place of our own transmitting station to get the C/I. Write it as {}.")
    same = tr("If it is not set, it is the same as for the other network's stations.")
    east, north = place.format(tr("70 W or -70")), place.format(tr("33.5 S or -33.5"))
    rare = {
        "WANTED_DENSITY": tr("Our station's power density (dBW/Hz)"),
        "WANTED_DIAMETER": tr("Our station's dish diameter (m)"),
    }
    return [
        p.longitude("WANTED_LON", tr("Our station's longitude (degrees)"), east, optional=True),
        p.latitude("WANTED_LAT", tr("Our station's latitude (degrees)"), north, optional=True),
        *(p.advanced(p.number(name, label, same, optional=True)) for name, label in rare.items()),
    ]
