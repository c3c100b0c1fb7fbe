from myosteer.cli import main

main()
