int8 ring_color
uint32 raw_material
