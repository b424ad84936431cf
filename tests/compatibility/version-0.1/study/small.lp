Maximize
 profit: 10 a + 7.5 b + 12 c + 3 d
Subject To
 room: 4 a + 3 b + 6 c + d <= 9
Binaries
 a b c d
End
