Route #1: 1 12
Route #2: 2 17
Route #3: 3 14
Route #4: 4 15
Route #5: 6 7
Route #6: 8 19
Route #7: 11 16
Route #8: 13 20
Route #9: 10 18
Route #10: 5
Route #11: 9
Cost 12716
