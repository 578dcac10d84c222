Machine[] machines
int8 team_color
