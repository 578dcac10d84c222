Ring[] rings
