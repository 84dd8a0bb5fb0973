"""What `train` and `tune` say at the end."""

import shlex

from gapsmt.store.stored import StoredModel
from gapsmt.support.progress import log
from gapsmt.tuning.settings import NAMES


def summarise(path: str) -> None:
    model = StoredModel.open(path)
    training, tuning = model.manifest.training, model.manifest.tuning
    megabytes = sum(file.stat().st_size for file in model.folder.rglob("*.npy")) / 1e6
    log.info("\nThe model is in %s (%s MB).", path, f"{max(megabytes, 0.1):,.1f}")
    if all(isinstance(training.get(key), int) for key in ("pairs", "skipped")):
        log.info("  Sentence pairs  %s", f"{training['pairs']:,} ({training['skipped']:,} skipped)")
    log.info("  Bi-segments     %s", f"{len(model.system.bank):,}")
    if tuning:
        scores = f"{tuning['start_score']:.2f} before tuning, {tuning['score']:.2f} after"
        metric = NAMES.get(tuning["metric"], tuning["metric"])
        log.info("  %-15s %s, on %s pairs", metric, scores, f"{tuning['pairs']:,}")
    if "score_without_network" in tuning:
        log.info("  %-15s %.2f without the network", "", tuning["score_without_network"])
    if model.memory:
        log.info("It holds both sides of your text. Share it only with those who may read that.")
    flag = f"--model {shlex.quote(path)}"
    log.info("\nNext:\n  gapsmt translate %s --input FILE --output FILE", flag)
    if not tuning:
        log.info("  gapsmt tune %s --source FILE --target FILE", flag)
