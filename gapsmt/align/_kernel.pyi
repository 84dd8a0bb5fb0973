from gapsmt.arrays import Int16s, Int64s

def find_cepts(
    links: Int16s, link_starts: Int64s, source_starts: Int64s, target_starts: Int64s, /
) -> tuple[Int16s, Int16s]: ...
