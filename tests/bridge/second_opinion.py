"""What MPXJ alone says of a file: its dates, its scheduler's dates, and who is overloaded."""

from collections import defaultdict
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise

from mdfa_bridge._read.jvm import java


def projects(file):
    return list(java("org.mpxj.reader.UniversalProjectReader")().readAll(str(file)))


def when(value):
    return None if value is None else datetime.fromisoformat(str(value))


def tasks(project):
    return [each for each in project.getTasks() if not each.getSummary() and each.getUniqueID()]


def task(file, uid):
    return next(each for project in projects(file) for each in tasks(project) if each.getUniqueID() == uid)


def dates(project):
    unfinished = (each for each in tasks(project) if each.getActualFinish() is None)
    return {int(each.getUniqueID()): (when(each.getStart()), when(each.getFinish())) for each in unfinished}


def scheduled(project):
    """The dates that MPXJ's scheduler gives, or none if it cannot schedule the project."""
    properties = project.getProjectProperties()
    p6 = properties.getFileApplication() == "Primavera"
    scheduler = java(f"org.mpxj.cpm.{'Primavera' if p6 else 'Microsoft'}Scheduler")()
    try:
        scheduler.schedule(project, properties.getPlannedStart() or properties.getStartDate())
    except java("java.lang.Exception"):
        return {}
    return dates(project)


def agreeing(file):
    """The uids whose stored dates MPXJ's scheduler reproduces."""
    found = set()
    for project in projects(file):
        stored = dates(project)
        found |= {uid for uid, pair in scheduled(project).items() if pair == stored[uid]}
    return found


def peaks(file):
    """For each resource's name, its highest use at a time when some work not yet started uses it."""
    spans = defaultdict(list)
    for project in projects(file):
        for each in project.getResourceAssignments():
            resource, work, owner = each.getResource(), each.getRemainingWork(), each.getTask()
            if resource is None or not resource.getType().isTimeBased() or not work or not work.getDuration():
                continue
            if owner.getSummary():
                continue  # not levelled, with a warning
            start = (
                each.getRemainingEarlyStart()
                or (each.getActualStart() and each.getResume())
                or each.getStart()
            )
            finish = each.getRemainingEarlyFinish() or each.getFinish()
            units = float(each.getRemainingUnits() or each.getUnits()) / 100
            movable = owner.getActualStart() is None and str(owner.getTaskMode()) != "MANUALLY_SCHEDULED"
            spans[str(resource.getName())].append(
                (when(start), when(finish), units, movable, _calendar(each))
            )
    return {name: _peak(some) for name, some in spans.items()}


def limits(file):
    return {
        str(resource.getName()): max(
            (float(row.getUnits() or 0) / 100 for row in resource.getAvailability()), default=0
        )
        for project in projects(file)
        for resource in project.getResources()
    }


def _calendar(assignment):
    if str(assignment.getTask().getActivityType()) == "TASK_DEPENDENT":
        return assignment.getTask().getEffectiveCalendar()
    return assignment.getEffectiveCalendar()


def _peak(spans):
    """Looked at each quarter of an hour, since calendars differ in their hours as well as their days."""
    highest = 0
    for low, high in pairwise(sorted({time for span in spans for time in span[:2]})):
        within = [span for span in spans if span[0] <= low and high <= span[1]]
        while low < high and sum(span[2] for span in within) > highest:
            working = [span for span in within if _works(span[4], low)]
            if any(span[3] for span in working):
                highest = max(highest, sum(span[2] for span in working))
            low += timedelta(minutes=15)
    return highest


def _works(calendar, time):
    clock = time.hour * 3600 + time.minute * 60
    return any(opens <= clock < closes for opens, closes in _hours(calendar, time.date()))


@cache
def _hours(calendar, day):
    shifts = calendar.getHours(java("java.time.LocalDate").of(day.year, day.month, day.day)) or ()
    return [(each.getStart().toSecondOfDay(), each.getEnd().toSecondOfDay() or 86400) for each in shifts]
