from cohorta.pipeline.configuration import settings as settings
from cohorta.pipeline.jobs import RUN as RUN
from cohorta.pipeline.jobs import job as job
from cohorta.pipeline.paths import RULES as RULES
from cohorta.pipeline.paths import figures as figures
from cohorta.pipeline.paths import models as models
from cohorta.pipeline.paths import tables as tables
